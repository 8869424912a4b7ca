// The installed app's life: isolation on a first visit, readiness for use offline, and updates.
import { Workbox } from 'workbox-window';
import { isAnyTabSaving } from '../state/saving.ts';

const RELOADED = 'reweave-reloaded-for-isolation';
const CANNOT_ISOLATE = isSecureContext
  ? 'This browser will not give the studio shared memory. Use a current Chrome, Edge, Firefox or Safari, outside a private window or a frame.'
  : 'The studio needs a secure address. Open it through https:// or on localhost.';

class App {
  /** True once the engine can run. */
  readonly isolated = crossOriginIsolated;
  /** Why it never will. */
  problem = $state<string>();
  offlineReady = $state(false);
  /** `waiting` while a new version is on hand, and `applied` once another tab has switched to it. */
  update = $state<'waiting' | 'applied'>();
  private workbox?: Workbox;
  private reloadWanted = false;

  async start(): Promise<void> {
    try {
      if (import.meta.env.PROD) await this.register();
    } catch {
      // Without a service worker, all but offline use still works on a host that sends the headers.
    }
    if (this.isolated) return sessionStorage.removeItem(RELOADED);
    if (!this.workbox || sessionStorage.getItem(RELOADED)) return void (this.problem = CANNOT_ISOLATE);
    sessionStorage.setItem(RELOADED, 'yes');
    location.reload();
  }

  /** Switches to the new version and reloads. Gives false, and does nothing, while any tab is saving a file. */
  async applyUpdate(): Promise<boolean> {
    if (await isAnyTabSaving()) return false;
    this.reloadWanted = true;
    if (this.update === 'applied') location.reload();
    else this.workbox?.messageSkipWaiting();
    return true;
  }

  private async register(): Promise<void> {
    const workbox = new Workbox('./service-worker.js');
    workbox.addEventListener('waiting', () => (this.update = 'waiting'));
    workbox.addEventListener('controlling', () => {
      if (this.reloadWanted) location.reload();
      else if (this.update) this.update = 'applied';
    });
    const failed = new Promise((_, reject) => workbox.addEventListener('redundant', reject));
    await workbox.register({ immediate: true });
    await Promise.race([navigator.serviceWorker.ready, failed]);
    this.workbox = workbox;
    if (this.isolated) void workbox.messageSW({ type: 'KEEP_CODECS' }).then(() => (this.offlineReady = true));
  }
}

export const app = new App();
