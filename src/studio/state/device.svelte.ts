import type { DeviceChoice } from '../../gpu/placement.ts';
import type { DeviceStatus } from '../services/device.ts';
import { storeChoice, storedChoice } from './device-choice.ts';
import { service } from './engine.ts';

/** Where steps are to run, and where they do. */
class Device {
  choice = $state(storedChoice());
  status = $state.raw<DeviceStatus>();
  private watching?: Promise<void>;
  private requests = 0;

  async choose(choice: DeviceChoice): Promise<void> {
    this.choice = choice;
    storeChoice(choice);
    await service('device').choose(choice);
    await this.refresh();
  }

  async refresh(): Promise<void> {
    const request = ++this.requests;
    await (this.watching ??= service('device').watch(() => void this.refresh()));
    const status = await service('device').status();
    if (request === this.requests) this.status = status;
  }
}

export const device = new Device();
