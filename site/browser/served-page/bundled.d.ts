/** A module and its imports as the text of one script. See site/engine/build/integration.ts. */
declare module '*?bundled' {
  const code: string
  export default code
}
