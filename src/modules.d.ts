declare module '*?wasm' {
  const source: import('./engine/plan/plan').WasmSource;
  export default source;
}

declare module 'virtual:counties/*' {
  export const edges: string;
  export const nodes: string;
}

declare module 'virtual:vega-datasets/*' {
  const text: string;
  export default text;
}

declare module 'virtual:airport-delays' {
  export const series: string;
  export const sites: string;
}
