import { catalog } from '../../stages/catalog.js';
import { serveJobs } from '../runner/thread-executor.js';

serveJobs(catalog);
