// A thread's one instance of GEOS. Nothing lives in its memory from one task to the next. So whatever goes wrong in a
// task, even a trap, putting back the first bytes of that memory gives a GEOS as good as new.
import { messageOf } from '../../base/errors.js';
import { Fault } from '../../model/fault.js';
import { type Positions, Ring } from './rings.js';

type Functions = Record<`_GEOS${string}_r`, (context: number, ...values: number[]) => number>;

interface Module extends Functions {
  _malloc(bytes: number): number;
  _free(address: number): void;
  UTF8ToString(address: number): string;
  HEAPU8: Uint8Array;
  HEAPU32: Uint32Array;
  HEAPF64: Float64Array;
}

/** The stack lies just below the heap, and nothing stops it from growing down into the constants. */
const STACK_BYTES = 60 * 1024;
const FENCE_WORDS = 128;
const SCRATCH_BYTES = 64 * 1024;

export class GeosMemory {
  /** Room for the arguments and results of a call. */
  readonly scratch: number;
  private readonly fresh: Uint8Array;
  private readonly owned: number[] = [];
  private complaint: string | undefined;

  private constructor(
    readonly module: Module,
    readonly context: number,
  ) {
    this.scratch = Math.ceil(module._malloc(SCRATCH_BYTES + 8) / 8) * 8;
    this.fresh = module.HEAPU8.slice(0, this.scratch + 2 * SCRATCH_BYTES);
  }

  static async load(): Promise<GeosMemory> {
    const { default: initialise } = await import('geos-wasm');
    let memory: GeosMemory;
    const errorHandler = (message: string): void => {
      memory.complaint = message;
    };
    const { Module, _ctx } = (await initialise({ errorHandler, noticeHandler() {} })) as unknown as {
      Module: Module;
      _ctx: number;
    };
    memory = new GeosMemory(Module, _ctx);
    return memory;
  }

  /** Runs a task, and frees the geometries that it owns. Throws a Fault if GEOS fails. */
  run<T>(task: () => T): T {
    const { module, context, owned } = this;
    try {
      const result = task();
      while (owned.length) module._GEOSGeom_destroy_r(context, owned.pop() as number);
      if (this.complaint !== undefined || this.hasOverflowed()) throw new Error('it went too deep');
      return result;
    } catch (error) {
      const reason = this.hasOverflowed() ? 'it went too deep' : (this.complaint ?? messageOf(error));
      module.HEAPU8.set(this.fresh);
      owned.length = 0;
      this.complaint = undefined;
      throw reason.includes('bad_alloc')
        ? new Fault(
            'limit',
            'the geometry needs more than the 2 GiB that GEOS has',
            'Cut it up, as explode --multi does.',
          )
        : new Fault('geos', `GEOS cannot handle the geometry: ${reason}`, 'Try precision 9 then make-valid first.');
    }
  }

  /** For an address that a call has returned, which is 0 if it failed. */
  need(address: number): number {
    if (!address) throw new Error('std::bad_alloc');
    return address;
  }

  own(geometry: number): number {
    this.owned.push(this.need(geometry));
    return geometry;
  }

  /** A sequence of `length` positions. Beyond those of the path it has the first again. */
  sequence(path: Positions, length: number): number {
    const { module } = this;
    const address = this.borrow(16 * length);
    const floats = module.HEAPF64;
    for (let i = 0, at = address / 8; i < length; i++, at += 2) {
      floats[at] = path.x(i < path.length ? i : 0);
      floats[at + 1] = path.y(i < path.length ? i : 0);
    }
    const sequence = this.need(module._GEOSCoordSeq_copyFromBuffer_r(this.context, address, length, 0, 0));
    this.giveBack(address);
    return sequence;
  }

  /** The positions of a point, line or ring. */
  positions(geometry: number): Ring {
    const { module, context } = this;
    const length = module._GEOSGetNumCoordinates_r(context, geometry);
    const address = this.borrow(16 * length);
    const sequence = this.need(module._GEOSGeom_getCoordSeq_r(context, geometry));
    this.need(module._GEOSCoordSeq_copyToBuffer_r(context, sequence, address, 0, 0));
    const ring = new Ring(module.HEAPF64.slice(address / 8, address / 8 + 2 * length));
    this.giveBack(address);
    return ring;
  }

  /** Makes a geometry that takes over these others, from an array of their addresses. */
  combine(members: readonly number[], make: (array: number) => number): number {
    const address = this.borrow(4 * members.length);
    this.module.HEAPU32.set(members, address / 4);
    const made = this.need(make(address));
    this.giveBack(address);
    return made;
  }

  /** Reads and frees a string. */
  text(address: number): string {
    const text = this.module.UTF8ToString(this.need(address));
    this.module._GEOSFree_r(this.context, address);
    return text;
  }

  private borrow(bytes: number): number {
    return bytes <= SCRATCH_BYTES ? this.scratch : this.need(bytes < 2 ** 31 ? this.module._malloc(bytes) : 0);
  }

  private giveBack(address: number): void {
    if (address !== this.scratch) this.module._free(address);
  }

  /** The context is among the first things on the heap, so the fence is a stretch near the end of the stack. */
  private hasOverflowed(): boolean {
    const words = this.module.HEAPU32;
    const fence = (this.context - STACK_BYTES) >> 2;
    for (let i = fence; i < fence + FENCE_WORDS; i++) if (words[i]) return true;
    return false;
  }
}
