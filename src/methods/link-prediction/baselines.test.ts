import { testLinkMethod } from '../../../test/link-methods';

testLinkMethod('vgae', { brief: { epochs: 8 } });
testLinkMethod('adamic-adar', { brief: {} });
