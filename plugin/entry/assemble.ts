// Hands the core its tools and features. Each entry point imports this first.
import { provideExtensions } from '../core/extensions';

provideExtensions({
  toolbox: async () => (await import('../tools')).TOOLBOX,
  observers: async () => [
    (await import('../features/commit-check/blind-writes')).blindWriteObserver,
    (await import('../features/guard/update')).guardObserver,
  ],
});
