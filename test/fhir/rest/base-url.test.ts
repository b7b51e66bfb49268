import { expect } from 'chai';
import { BaseUrl } from '../../../src/fhir/rest/base-url.js';

describe('the address of a next page', () => {
  const outer = 'https://fhir.example.org';
  const cases = [
    ['/r4', `${outer}/r4/Patient/?page=2`, '/r4/Patient/?page=2'],
    ['/r4', 'Patient?page=2', '/r4/Patient?page=2'],
    ['/r4', 'http://fhir.example.org/r4?_getpages=a', '/r4?_getpages=a'],
    ['/r4', 'http://inner:8080/fhir?_getpages=a', '/r4?_getpages=a'],
    ['/r4', 'http://inner:8080/fhir/Patient?ct=a%2Bb', '/r4/Patient?ct=a%2Bb'],
    ['/r4', 'http://inner:8080/r4/pages/2', '/r4/pages/2'],
    ['/r4', `${outer}/r4-other/Patient?page=2`, '/r4/Patient?page=2'],
    ['', 'http://inner:8080/fhir?_getpages=a', '/?_getpages=a'],
    ['', `${outer}//inner/Patient?page=2`, '//inner/Patient?page=2'],
  ];
  for (const [path, link, expected] of cases) {
    it(`is ${expected} for ${link} under "${path}"`, () => {
      const base = new BaseUrl(outer + path);
      expect(base.nextPage(link, base.resolve('Patient?name=x')).href).to.equal(outer + expected);
    });
  }

  it('is an error when the link has no counterpart at the configured address', () => {
    const base = new BaseUrl(`${outer}/r4`);
    expect(() => base.nextPage('http://inner/pages/2', base.resolve('Patient'))).to.throw(
      'leads away',
    );
  });
});
