import { spawn } from 'node:child_process'

/** Opens the URL when someone is at a terminal on a desktop. The URL is printed either way. */
export function openInBrowser(url: string): void {
  const { DISPLAY, WAYLAND_DISPLAY, SSH_CONNECTION } = process.env
  const opener = new Map([
    ['darwin', 'open'],
    ['win32', 'explorer'],
  ]).get(process.platform)
  const hasDesktop = opener ? !SSH_CONNECTION : DISPLAY || WAYLAND_DISPLAY
  if (!process.stdout.isTTY || !hasDesktop) return
  spawn(opener ?? 'xdg-open', [url], { stdio: 'ignore', detached: true })
    .on('error', () => {})
    .unref()
}
