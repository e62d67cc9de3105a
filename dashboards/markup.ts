/** Words as HTML or XML text. XML has no way to write control characters or half a surrogate pair. */
export function escape(words: string): string {
  return words.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, ' ').replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}
