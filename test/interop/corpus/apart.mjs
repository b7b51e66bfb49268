// The corpus's files reuse each other's patient and order numbers. This hook gives each feed its own.
export function afterMapping({ subject, orders }, { feed }) {
  const numbers = orders.flatMap(({ resource, parent }) => [
    ...resource.identifier,
    ...(parent?.numbers ?? []),
  ]);
  for (const identifier of new Set([...(subject?.identity ?? []), ...numbers]))
    identifier.value += `-${feed}`;
}
