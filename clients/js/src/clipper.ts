/** Whether it is a node tree as the Blender add-on Tree Clipper copies it, and not an id or JSON. */
export function isClipboardText(text: string): boolean {
  return text.trimStart().startsWith("TreeClipper::");
}
