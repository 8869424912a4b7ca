import type { Diagnosis } from '../../filters/fields/diagnosis/diagnose.ts';

/** What each verdict means to someone who has never met the word, and what its fix does. */
export const VERDICT_WORDS: Record<Diagnosis['verdict'], { meaning: string; fix?: string }> = {
  progressive: { meaning: 'Each frame is one whole picture, so there are no comb lines to fix.' },
  soft: { meaning: "The film's own frames are stored whole, and open at its own rate. There is nothing to fix." },
  interlaced: {
    meaning: 'Each frame weaves two moments together, so moving things show comb lines.',
    fix: 'Makes a frame of each moment.',
  },
  telecined: {
    meaning: 'Film was stretched to the rate of TV, so two frames in five show comb lines.',
    fix: "Gives the film's own frames back.",
  },
  shifted: {
    meaning: 'Each picture is split across two frames, so moving things show comb lines.',
    fix: 'Joins the halves again.',
  },
  mixed: {
    meaning: 'Parts of this video were made in different ways, and some show comb lines.',
    fix: 'Treats each part in its own way, at a variable frame rate.',
  },
};
