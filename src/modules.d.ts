declare module '*?wasm' {
  const source: import('./engine/plan/plan').WasmSource;
  export default source;
}
