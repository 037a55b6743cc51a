import { PROBLEM, STATE, STOPPED_AT } from '../layout';

export function getState(slot: i32): i32 {
  return load<i32>(STATE + slot * 4);
}

export function setState(slot: i32, value: i32): void {
  store<i32>(STATE + slot * 4, value);
}

/** Records a problem. Scanning functions return the address after what they read, or this function's 0. */
export function fail(problem: i32, at: usize): usize {
  setState(PROBLEM, problem);
  setState(STOPPED_AT, <i32>at);
  return 0;
}

export function byteAt(at: usize): i32 {
  return <i32>load<u8>(at);
}
