// The choice belongs to this computer and not to a recipe, so it is kept apart from projects.
import { DEVICE_CHOICES, type DeviceChoice } from '../../gpu/placement.ts';

const KEY = 'reweave-device';

export function storedChoice(): DeviceChoice {
  try {
    return DEVICE_CHOICES.find((choice) => choice === localStorage.getItem(KEY)) ?? 'auto';
  } catch {
    return 'auto';
  }
}

export function storeChoice(choice: DeviceChoice): void {
  try {
    localStorage.setItem(KEY, choice);
  } catch {
    // Where storage is forbidden or full, the choice lasts until the page is closed.
  }
}
