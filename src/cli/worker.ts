import { catalog } from '../../stages/catalog.js';
import { serveJobs } from '../runner/process-executor.js';

serveJobs(catalog);
