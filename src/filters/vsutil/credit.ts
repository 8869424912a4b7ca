export const CREDIT = 'The vsutil authors (Irrational Encoding Wizardry)';
