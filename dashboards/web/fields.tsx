import type { ReactNode } from 'react';

interface Field {
  readonly label: string;
  readonly value: string;
  readonly onChange: (value: string) => void;
}

export function Choose({
  label,
  value,
  onChange,
  options,
}: Field & { readonly options: readonly (readonly [value: string, text: string])[] }): ReactNode {
  return (
    <label>
      {label}
      <select value={value} onChange={({ target }) => onChange(target.value)}>
        {options.map(([each, text]) => (
          <option key={each} value={each}>
            {text}
          </option>
        ))}
      </select>
    </label>
  );
}

export function Amount({ label, value, onChange, ifEmpty }: Field & { readonly ifEmpty?: string }): ReactNode {
  return (
    <label>
      {label}
      <input
        type="number"
        min={1}
        max={1440}
        required={!ifEmpty}
        placeholder={ifEmpty}
        value={value}
        onChange={({ target }) => onChange(target.value)}
      />
    </label>
  );
}

export function Words({ label, value, onChange }: Field): ReactNode {
  return (
    <label className="grow">
      {label}
      <input maxLength={256} value={value} onChange={({ target }) => onChange(target.value)} />
    </label>
  );
}
