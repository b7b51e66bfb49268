import { expect } from 'chai';
import { TokenCache } from '../../../src/fhir/rest/token-cache.js';

describe('TokenCache', () => {
  let now: number, asked: number, isDown: boolean, cache: TokenCache;
  beforeEach(() => {
    [now, asked, isDown] = [0, 0, false];
    const request = async () => {
      asked++;
      if (isDown) throw new Error('down');
      return { value: `token ${asked}`, lifetime: 100_000 };
    };
    cache = new TokenCache(request, () => now);
  });
  const settle = () => new Promise(setImmediate);

  it('refreshes early, once, without making anyone wait', async () => {
    await cache.get();
    now = 80_000;
    expect(await Promise.all([cache.get(), cache.get()])).to.eql(['token 1', 'token 1']);
    await settle();
    expect([await cache.get(), asked]).to.eql(['token 2', 2]);
  });

  it('uses the held token while refreshing fails, but not past its end', async () => {
    await cache.get();
    [now, isDown] = [80_000, true];
    await cache.get();
    await settle();
    expect([await cache.get(), asked]).to.eql(['token 1', 2]);
    now = 100_000;
    expect(await cache.get().catch((error) => error.message)).to.equal('down');
    isDown = false;
    expect(await cache.get()).to.equal('token 4');
  });

  it('keeps a new token when the old one is refused late', async () => {
    cache.discard(await cache.get());
    await cache.get();
    cache.discard('token 1');
    expect(await cache.get()).to.equal('token 2');
  });
});
