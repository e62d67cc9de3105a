export const USER_ROLES = ['viewer', 'analyst', 'controller', 'feeder'] as const;
export type UserRole = (typeof USER_ROLES)[number];

/** Who has each right, and what it is a right to do. */
export const RIGHTS = {
  view: { roles: ['viewer', 'analyst', 'controller'], to: 'see the railway and its history' },
  try: { roles: ['analyst', 'controller'], to: 'try a what-if' },
  amend: { roles: ['analyst', 'controller'], to: "correct an incident's cause" },
  query: { roles: ['analyst'], to: 'run SQL' },
  control: { roles: ['controller'], to: 'act on incidents, plans and trains' },
  feed: { roles: ['feeder'], to: 'send events' },
} as const satisfies Record<string, { roles: readonly UserRole[]; to: string }>;

export type Right = keyof typeof RIGHTS;

export function rightsOf(roles: readonly UserRole[]): Right[] {
  return (Object.keys(RIGHTS) as Right[]).filter((right) => RIGHTS[right].roles.some((role) => roles.includes(role)));
}
