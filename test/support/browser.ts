import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { need } from './environment.js';

const executablePath =
  process.env.MBQP_CHROMIUM ??
  ['chromium', 'chromium-browser', 'google-chrome']
    .flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)))
    .find((file) => existsSync(file));

/** An offline page. `incidents` gets every error, dialog, and request for anything but the file that was opened. */
export async function openPage(context) {
  need(context, executablePath, 'Chromium on PATH or in MBQP_CHROMIUM');
  const browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
  context.onTestFinished(() => browser.close());
  const page = await browser.newPage({ offline: true });
  const incidents = [];
  page.on('request', (request) => request.isNavigationRequest() || incidents.push(request.url()));
  page.on('console', (message) => incidents.push(message.text()));
  page.on('pageerror', (error) => incidents.push(error.message));
  page.on('dialog', (dialog) => (incidents.push(dialog.message()), dialog.dismiss()));
  return { page, incidents, open: (file) => page.goto(pathToFileURL(file).href) };
}
