/** Runs the modules that CREDENCE_PLUGINS named when the page was built. */
declare module 'virtual:own-methods';
