import { run, type Task } from './variants.ts';

// A process of its own, so that trials use every core. It answers each task with a result, or with why there is none.
process.on('message', (task: Task) => {
  void run(task)
    .catch((error: unknown) => `case ${task.number + 1}, ${task.variant}: ${String(error)}`)
    .then((answer) => process.send!(answer));
});
