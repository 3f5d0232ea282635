import react from '@vitejs/plugin-react';

export default {
  plugins: [react()],
  // Quarkus serves what is in this folder.
  build: { outDir: '../src/main/resources/META-INF/resources', emptyOutDir: true },
};
