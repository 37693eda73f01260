export async function release(_: string[]): Promise<void> {}
