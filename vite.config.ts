import { svelte } from '@sveltejs/vite-plugin-svelte';
import { defineConfig, type Plugin } from 'vite';
import { VitePWA } from 'vite-plugin-pwa';
import { leafWorkers } from './scripts/leaf-workers.ts';
import { CONTENT_POLICY, ISOLATION_HEADERS } from './src/platform/isolation.ts';

const BUNDLING = {
  // glslang's script tests for CommonJS before it exports as a module.
  checks: { bundlerTimings: false, commonJsVariableInEsm: false },
  // Not every host knows that `.mjs` is a script.
  output: {
    assetFileNames: ({ names }: { names: string[] }) =>
      `assets/[name]-[hash]${names[0]?.endsWith('.mjs') ? '.js' : '[extname]'}`,
  },
};

/** In the page itself, since a static host may send no headers. The development server needs inline styles. */
const contentPolicy: Plugin = {
  name: 'content-policy',
  apply: 'build',
  transformIndexHtml: () => [
    { tag: 'meta', attrs: { 'http-equiv': 'Content-Security-Policy', content: CONTENT_POLICY } },
  ],
};

const pwa = VitePWA({
  strategies: 'injectManifest',
  srcDir: 'workers',
  filename: 'service-worker.ts',
  injectRegister: false,
  injectManifest: {
    globPatterns: ['**/*'],
    globIgnores: ['manifest.webmanifest'],
    maximumFileSizeToCacheInBytes: 64 * 2 ** 20,
    rollupFormat: 'iife',
  },
  includeManifestIcons: false,
  manifest: {
    name: 'Reweave',
    short_name: 'Reweave',
    description: 'Restore video in your browser. Your files stay on your device.',
    lang: 'en-GB',
    theme_color: '#1b1c1e',
    background_color: '#141516',
    categories: ['photo', 'utilities'],
    file_handlers: [
      {
        action: './',
        accept: {
          'video/x-matroska': ['.mkv'],
          'video/webm': ['.webm'],
          'video/mp4': ['.mp4', '.m4v'],
          'video/quicktime': ['.mov'],
          'video/x-msvideo': ['.avi'],
          'video/mpeg': ['.mpg', '.mpeg', '.m2v', '.vob'],
          'video/mp2t': ['.ts', '.mts', '.m2ts', '.m2t'],
          'video/dv': ['.dv'],
          'video/x-yuv4mpeg': ['.y4m'],
        },
      },
    ],
    icons: [
      { src: 'icon.svg', sizes: 'any', type: 'image/svg+xml' },
      { src: 'icon-192.png', sizes: '192x192', type: 'image/png' },
      { src: 'icon-512.png', sizes: '512x512', type: 'image/png' },
      { src: 'icon-512.png', sizes: '512x512', type: 'image/png', purpose: 'maskable' },
    ],
  },
});

/** Builds the studio. */
export default defineConfig({
  base: './',
  logLevel: 'warn',
  plugins: [svelte(), contentPolicy, pwa],
  // ES2022 has no `using`, so it is compiled away.
  oxc: { target: 'es2022' },
  build: {
    target: 'es2022',
    outDir: 'dist/studio',
    assetsInlineLimit: 0,
    modulePreload: { polyfill: false },
    reportCompressedSize: false,
    // Weights and compilers are large, and load on demand. A test bounds the first screen.
    chunkSizeWarningLimit: 1500,
    rolldownOptions: BUNDLING,
  },
  worker: { format: 'es', plugins: () => [leafWorkers()], rolldownOptions: BUNDLING },
  // Packages that only a worker imports would otherwise be found late, and reload the page.
  // `@ffmpeg/ffmpeg` finds its worker beside itself.
  optimizeDeps: { entries: ['index.html', 'workers/*.ts'], exclude: ['@ffmpeg/ffmpeg'] },
  server: { headers: ISOLATION_HEADERS, open: false },
});
