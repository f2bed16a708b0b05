import type { DebugProtocol } from '@vscode/debugprotocol';
import { filterCapabilities } from './filters';

export const capabilities: DebugProtocol.Capabilities = {
  exceptionBreakpointFilters: filterCapabilities,
  supportsExceptionFilterOptions: true,
  supportsExceptionInfoRequest: true,
  supportsConfigurationDoneRequest: true,
  supportsConditionalBreakpoints: true,
  supportsHitConditionalBreakpoints: true,
  supportsFunctionBreakpoints: true,
  supportsLogPoints: true,
  supportsEvaluateForHovers: true,
  supportsClipboardContext: true,
  supportsCompletionsRequest: true,
  completionTriggerCharacters: ['.'],
  supportsSetVariable: true,
  supportsSetExpression: true,
  supportsValueFormattingOptions: true,
  supportsDelayedStackTraceLoading: true,
  supportsStepInTargetsRequest: true,
  supportsStepBack: true,
  supportsRestartRequest: true,
  supportsTerminateRequest: true,
};
