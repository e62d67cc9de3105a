import { createRoot } from 'react-dom/client';
import { App } from './app.tsx';
import './base.css';

createRoot(document.getElementById('root')!).render(<App />);
