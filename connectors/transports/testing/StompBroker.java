import java.io.File;
import org.apache.activemq.broker.BrokerService;

/** ActiveMQ with STOMP on one loopback port, and its store in a folder. Its own launcher would listen on every interface. */
public class StompBroker {
  public static void main(String[] arguments) throws Exception {
    BrokerService broker = new BrokerService();
    broker.setUseJmx(false);
    broker.setDataDirectoryFile(new File(arguments[1]));
    broker.addConnector("stomp://127.0.0.1:" + arguments[0]);
    broker.start();
    System.out.println("started");
    broker.waitUntilStopped();
  }
}
