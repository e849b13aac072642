import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { isFolder } from '../../base/files/is-folder.js';
import { inPackage } from '../../base/files/package-folder.js';
import { readTextFile } from '../../base/files/text-file.js';
import { InputError, suggest } from '../../base/input-error.js';
import type { Climate } from '../climate.js';
import { parseClimate } from './climate-file.js';

/** The climate files of a region's sites: those in the user's folder if it has the region, or else those that we ship. */
export function siteFilesOf(region: string, ownFolder?: string): string[] {
  if (ownFolder !== undefined && !isFolder(ownFolder))
    throw new InputError(`the folder of regions ${ownFolder} does not exist`);
  const folders = [...(ownFolder === undefined ? [] : [ownFolder]), inPackage('regions')];
  const home = folders.find((folder) => regionsIn(folder).includes(region));
  if (home === undefined)
    throw new InputError(`unknown region "${region}". ${suggest(region, [...new Set(folders.flatMap(regionsIn))])}`);
  const names = readdirSync(join(home, region)).filter((name) => /^[^.].*\.json$/i.test(name));
  if (names.length === 0)
    throw new InputError(`${join(home, region)} holds no climate; "mbqp wind fit --out SITE.json" writes one`);
  return names.sort().map((name) => join(home, region, name));
}

/** A name such as `hawaii/oahu-north` stands for a climate that we ship, unless the user has a file of that name. */
export function recordFileOf(name: string): string {
  if (!/^[\w-]+\/[\w-]+$/.test(name) || existsSync(name)) return name;
  const shipped = inPackage('regions', `${name}.json`);
  return existsSync(shipped) ? shipped : name;
}

export function readClimate(file: string): Climate {
  return parseClimate(readTextFile(file), file);
}

function regionsIn(folder: string): string[] {
  return readdirSync(folder).filter((name) => isFolder(join(folder, name)));
}
