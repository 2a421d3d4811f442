// Light or dark: the system's choice, until the user makes one.

const THEME = 'warren.theme';

export function restoreTheme() {
  document.documentElement.dataset.theme = localStorage.getItem(THEME) ?? 'system';
}

export function toggleTheme() {
  const now = localStorage.getItem(THEME) ?? (matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light');
  localStorage.setItem(THEME, now === 'dark' ? 'light' : 'dark');
  restoreTheme();
}
