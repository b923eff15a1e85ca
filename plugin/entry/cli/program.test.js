const { runProgram } = require('./program');

async function helpOf(words) {
  const write = jest.spyOn(process.stdout, 'write').mockReturnValue(true);
  try {
    await runProgram([...words, '--help']);
    return write.mock.calls.map(([text]) => text).join('');
  } finally {
    write.mockRestore();
  }
}

test('every --help has an example', async () => {
  const commands = [[]];
  for (const words of commands) {
    const help = await helpOf(words);
    expect([process.exitCode, help]).toEqual([0, expect.stringContaining(`Example:\n  monosparse ${words.join(' ')}`)]);
    const names = /\nCommands:\n([^]*?)\n\n/.exec(help)?.[1].match(/(?<=^ {2})[a-z-]+/gm) ?? [];
    commands.push(...names.filter((name) => name !== 'help').map((name) => [...words, name]));
  }
  expect(commands.length).toBeGreaterThan(30);
});
