// Zod would otherwise try to compile its checks with eval, which the page's policy forbids.
import { config } from 'zod';

config({ jitless: true });
