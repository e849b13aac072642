import { catalog } from '../../stages/catalog/catalog.js';
import { serveJobs } from '../runner/execute/process-executor.js';

serveJobs(catalog);
