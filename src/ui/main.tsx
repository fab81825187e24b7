import './no-eval';
import 'virtual:own-methods';
import '@fontsource-variable/inter';
import { createRoot } from 'react-dom/client';
import { App } from './App';
import './styles/base.css';
import './styles/controls.css';
import './styles/notebook.css';
import './styles/series.css';
import './styles/molecules.css';
import './styles/editing.css';
import './styles/gallery.css';

const root = document.querySelector('#root');
if (root) createRoot(root).render(<App />);
