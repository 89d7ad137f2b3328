export default {
  // The built page works from any folder of any static server.
  base: "./",
  build: { chunkSizeWarningLimit: 1000 },
};
