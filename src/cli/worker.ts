import { catalog } from '../../stages/catalog/catalog.js';
import { serveJobs } from '../runner/execute/job-worker.js';

serveJobs(catalog);
