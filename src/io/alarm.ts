/** A feature waits no longer than this for its batch to fill. */
const PATIENCE_MS = 25;

/** Rings a while after it is first asked, however often it is asked in the meantime. */
export class Alarm {
  private timer: NodeJS.Timeout | undefined;
  private hasRung = false;
  private onRing = (): void => {};

  async ringsBefore(event: Promise<unknown>): Promise<boolean> {
    this.timer ??= setTimeout(() => {
      this.hasRung = true;
      this.onRing();
    }, PATIENCE_MS);
    await new Promise<unknown>((resolve) => {
      this.onRing = () => resolve(undefined);
      event.then(resolve, resolve);
      if (this.hasRung) this.onRing();
    });
    const { hasRung } = this;
    if (hasRung) this.clear();
    return hasRung;
  }

  clear(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.hasRung = false;
  }
}
