/**
 * The guard makes this folder in each package that is not whole. It never holds the user's work, and Git would take a
 * while to look into a thousand of them.
 */
export const STOP_FOLDER = 'README.not checked out, use monosparse run';
