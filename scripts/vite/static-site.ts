import type { PluginOption } from 'vite';
import { VitePWA } from 'vite-plugin-pwa';

const POLICY = [
  "default-src 'none'",
  "script-src 'self' 'wasm-unsafe-eval'",
  // Plots and typeset maths carry their own styles.
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data: blob:",
  "font-src 'self' data:",
  // The one host of the catalog's downloads.
  "connect-src 'self' https://raw.githubusercontent.com",
  "worker-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
].join('; ');

/** The built page needs no special headers: its policy is in the page, and a service worker keeps it offline. */
export function staticSite(): PluginOption {
  return [
    {
      name: 'content-security-policy',
      apply: 'build',
      transformIndexHtml: () => [
        {
          tag: 'meta',
          attrs: { 'http-equiv': 'Content-Security-Policy', content: POLICY },
          injectTo: 'head-prepend',
        },
      ],
    },
    VitePWA({
      manifest: false,
      injectRegister: 'script-defer',
      workbox: {
        globPatterns: ['**/*.{html,js,css,json,png,svg,woff2}'],
        ignoreURLParametersMatching: [/./],
        clientsClaim: true,
        // onnxruntime-web's binary is 15 MB, so it is kept only once it has been used.
        runtimeCaching: [
          {
            urlPattern: /\/assets\/ort-[^/]+\.wasm$/,
            handler: 'CacheFirst',
            options: { cacheName: 'onnxruntime', expiration: { maxEntries: 1 } },
          },
        ],
      },
    }),
  ];
}
