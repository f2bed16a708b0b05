export { inline } from '../../protocol/valueNotation';
