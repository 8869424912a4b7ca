export interface AdapterFacts {
  readonly name: string;
  /** Imitates a GPU on the processor, far more slowly than the WASM kernels run there. */
  readonly software: boolean;
  /** The longest side of a plane. */
  readonly largestSide: number;
}

const SOFTWARE = /swiftshader|llvmpipe|lavapipe|softpipe|basic render|\bwarp\b/i;

/** Taken where the adapter has them, for users' shaders. */
const FEATURES: GPUFeatureName[] = ['float32-filterable'];
/** Raised from WebGPU's defaults to what the adapter can do. */
const LIMITS = [
  'maxTextureDimension1D',
  'maxTextureDimension2D',
  'maxTextureDimension3D',
  'maxSamplersPerShaderStage',
  'maxBufferSize',
  'maxStorageBufferBindingSize',
  'maxSampledTexturesPerShaderStage',
  'maxStorageTexturesPerShaderStage',
  'maxComputeWorkgroupStorageSize',
  'maxComputeInvocationsPerWorkgroup',
  'maxComputeWorkgroupSizeX',
  'maxComputeWorkgroupSizeY',
] as const;

/** How long to wait before each request, while the browser restarts its GPU process after a loss. */
const PATIENT_WAITS_MS = [0, 250, 1000, 3000];

/** The browser's adapter, or the reason why there is none, in lower case. */
export async function findAdapter(afterLoss: boolean): Promise<GPUAdapter | string> {
  const api = globalThis.navigator?.gpu as GPU | undefined;
  if (!api) return 'this browser has no WebGPU.';
  for (const wait of afterLoss ? PATIENT_WAITS_MS : [0]) {
    if (wait > 0) await new Promise((waited) => setTimeout(waited, wait));
    const adapter = await api.requestAdapter({ powerPreference: 'high-performance' }).catch(() => null);
    if (adapter) return adapter;
  }
  return 'this browser offers no graphics card to WebGPU. Its graphics acceleration may be turned off.';
}

export function describeAdapter({ info, limits }: Pick<GPUAdapter, 'info' | 'limits'>): AdapterFacts {
  const words = [info.vendor, info.architecture].filter(Boolean).join(' ');
  return {
    name: info.description || words || 'unnamed adapter',
    software: info.isFallbackAdapter || SOFTWARE.test(`${words} ${info.description}`),
    largestSide: limits.maxTextureDimension2D,
  };
}

export const openDevice = (adapter: GPUAdapter): Promise<GPUDevice> =>
  adapter.requestDevice({
    requiredFeatures: FEATURES.filter((feature) => adapter.features.has(feature)),
    requiredLimits: Object.fromEntries(LIMITS.map((limit) => [limit, adapter.limits[limit]])),
  });
