// Stands in for ANTLR's umbrella header, which the generated code includes. The real one pulls in
// misc/InterpreterDataReader.h, which Clang rejects in version 4.9, and much that is not needed.
#pragma once

#include <antlr4-common.h>

#include <BufferedTokenStream.h>
#include <CharStream.h>
#include <DefaultErrorStrategy.h>
#include <FailedPredicateException.h>
#include <InputMismatchException.h>
#include <Lexer.h>
#include <NoViableAltException.h>
#include <Parser.h>
#include <ParserRuleContext.h>
#include <Vocabulary.h>
#include <atn/ATN.h>
#include <atn/ATNDeserializer.h>
#include <atn/DecisionState.h>
#include <atn/LexerATNSimulator.h>
#include <atn/ParserATNSimulator.h>
#include <dfa/DFA.h>
#include <support/CPPUtils.h>
#include <tree/TerminalNode.h>
