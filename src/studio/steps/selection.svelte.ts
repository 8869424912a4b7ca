/** The step whose form is unfolded: one of the picture's, or one of the sound's. */
export const selection = $state<{ open?: number; sound?: number }>({});
