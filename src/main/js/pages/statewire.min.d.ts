// For the type check of the console's and the demos' pages, which load the bundle.
export * from '../types/statewire.js';
