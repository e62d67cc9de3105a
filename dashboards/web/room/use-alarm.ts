import { useEffect, useState } from 'react';

const EVERY_MS = 2500;
const NOTES = [880, 660];
const NOTE_SECONDS = 0.18;

let audio: AudioContext | undefined;

/** Sounds for as long as it is asked to. Gives false while the browser allows no sound, which is until the first click or key. */
export function useAlarm(isSounding: boolean): boolean {
  const [isAllowed, setAllowed] = useState(navigator.userActivation.hasBeenActive);
  useEffect(() => {
    const listening = new AbortController();
    for (const type of ['click', 'keyup']) {
      addEventListener(type, () => setAllowed(navigator.userActivation.hasBeenActive), { signal: listening.signal });
    }
    return () => listening.abort();
  }, []);
  useEffect(() => {
    if (!isSounding || !isAllowed) return undefined;
    chime();
    const timer = setInterval(chime, EVERY_MS);
    return () => clearInterval(timer);
  }, [isSounding, isAllowed]);
  return isAllowed;
}

function chime(): void {
  audio ??= new AudioContext();
  for (const [index, frequency] of NOTES.entries()) {
    const start = audio.currentTime + index * NOTE_SECONDS;
    const [tone, volume] = [new OscillatorNode(audio, { frequency }), new GainNode(audio, { gain: 0.12 })];
    volume.gain.setTargetAtTime(0, start + NOTE_SECONDS / 2, NOTE_SECONDS / 8);
    tone.connect(volume).connect(audio.destination);
    tone.start(start);
    tone.stop(start + NOTE_SECONDS);
  }
}
