export const HAAS = 'Niklas Haas, for mpv and libplacebo';
