import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished, test } from 'vitest';
import { emptyFolder, writeFiles } from '../package/project.ts';
import { application, everyRuntime, expectAllPassed, onPath } from './programs.ts';
import { serveSite } from './site.ts';

const firefox = onPath('firefox-esr');

/** Sends all that is not for the loopback address to the test's own server, which refuses it. */
const offline = (port) => ({
  'network.proxy.type': 1,
  'network.proxy.http': '127.0.0.1',
  'network.proxy.http_port': port,
  'network.proxy.ssl': '127.0.0.1',
  'network.proxy.ssl_port': port,
  'network.proxy.allow_bypass': false,
  'network.proxy.failover_direct': false,
  'network.dns.disabled': true,
  'network.trr.mode': 5,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'datareporting.policy.dataSubmissionEnabled': false,
  'browser.newtabpage.enabled': false,
  'dom.ipc.processPrelaunch.enabled': false,
});

test.runIf(everyRuntime || firefox)('a page in Firefox shares every structure with its workers', async () => {
  const { url, port, report } = await serveSite(application('./page-program.ts', 'browser'));
  const preferences = Object.entries(offline(port)).map((pair) => `user_pref(${JSON.stringify(pair).slice(1, -1)});\n`);
  const profile = writeFiles(emptyFolder(), { 'user.js': preferences.join('') });
  const browser = spawn(
    firefox ?? 'firefox-esr',
    ['--headless', '--no-remote', '--profile', profile, `${url}?report`],
    {
      env: { ...process.env, HOME: profile, MOZ_CRASHREPORTER_DISABLE: '1' },
      stdio: 'ignore',
      detached: true,
    },
  );
  const exited = once(browser, 'exit');
  onTestFinished(async () => {
    // Its whole group, so that no child still writes to the profile when that is removed.
    if (browser.exitCode === null) process.kill(-browser.pid, 'SIGKILL');
    await exited;
  });
  const early = exited.then(([code]) => JSON.stringify(`Firefox exited with ${code}`));
  expectAllPassed(JSON.parse(await Promise.race([report, early])));
});
