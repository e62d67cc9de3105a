import { createRoot } from 'react-dom/client';
import './base.css';
import { App } from './app.tsx';

createRoot(document.getElementById('root')!).render(<App />);
