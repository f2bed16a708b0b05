export { firstDifference } from '../../protocol/firstDifference';
