export const PACKAGE_NAME = /^(@\w[\w.~-]{0,100}\/)?\w[\w.~-]{0,100}$/;
export const PACKAGE_VERSION = /^\d+\.\d+\.\d+[\w.+-]{0,100}$/;

export const isScriptName = (name: string): boolean => /\.m?js$/i.test(name);
export const isVapourSynthName = (name: string): boolean => /\.vpy$/i.test(name);
export const isModuleName = (name: string): boolean => /\.py$/i.test(name);
export const isPluginName = (name: string): boolean => /\.(tgz|tar\.gz)$/i.test(name);

export const isAviSynthName = (name: string): boolean => /\.avs$/i.test(name);
