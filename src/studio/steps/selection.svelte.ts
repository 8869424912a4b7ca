/** The step whose form is unfolded. */
export const selection = $state<{ open?: number }>({});
