import { awaitLaunch, resumePlace } from './state/intake.ts';
import './styles/base.css';
import { mount } from 'svelte';
import App from './App.svelte';
import { app } from './pwa/app.svelte.ts';
import { sweepStaging } from './state/saving.ts';

void resumePlace();
mount(App, { target: document.body });
void app.start();
awaitLaunch();
// A browser with no private storage has nothing to sweep.
sweepStaging().catch(() => undefined);
