// A user's minifier cannot shorten the names of properties, and these come to a tenth of the smallest application.
// So the published files have short ones in their place. The source is not affected.
//
// List only what beanboot's own objects have, and what no user, library, stored file or generated code names, and
// no `object[key]` is given as text. Add to
// the end and remove nothing: the command reads bundles that earlier versions built, so a short name must stay the same.
export const INTERNAL_NAMES = `
  definition phase instances isRegistered attempt decisions consumer overrides owner indexes expansion replacements
  registered stopwatch takeDuties requestLink answer locateAll evenIfLazy misses begin finish keep first last
  answersForTypes configurationOf singleton ingredients ensureAttempt wantedName placed takeFindings announce
  hasSettings otherTypes recipe singletons repeatable nodeOf outcomesOf whySkipped waiting rulings request
  otherAnswers addDependent leaveContext implicit isClosing rivals isGivenUp links leaveParent announceOwn gate
  loadEnvironment expandAndDecide createInstances outcome planned provide ambient closing precedence observer
  wrongState newAttempt refuse wrappers advisers sealed checks isHidden whole dependents duties withAdvice
  withoutOneBean createNode endWithParent buildSingletons parts answerFor isAwaited checkOpen reasonsOf declarations
  loading home locate closeIfEmpty filled claimed arrange surroundings discard standIns registry asker rulingOf flaw
  linked builds buildEager declare isSpent clock addNode inherited closeFrom runStages winner giveUp copied tried
  buildFor beansFor createStorage correct preview readsRequest speakUp pools chains isExcluded held isOptional
  screening appliesTo gates logic addNeeds callWith planning lap preload observe applied tie ids revise nested
  faults verdict questions pending needs plan aboutBeans candidates waits pose foreseeable startersOff
  conditions lowerCount byIdentity identities secrets preflight loadLayers lookUp layers problemsOf reportOf
  describeFailure printIfAsked position provider candidate waitFor releaseAll graph
  relatives factoriesRunning promise nodes fail currentStage results interrupt startup
  postponedEnvironment expandImports allFaultsOf linkTo runBelow addNodes advise runFor createAmbient
  spellings texts marked ordinary hides covers learn showIn isVariable operators
  singletonsIn nodeCount noters notesFor beansUnder notReady stepName storage literal used
  getEnvironment preloaded safeError failedWith screenings contenders ruleWithOverrides ifMissing settings
  parentPlan parentAttempt getParentAttempt parentGraph providers seal readers successors tied onParentEnd doubts loadedFrom
  winsFor tell isReady effects generation why ownContext operands remedies drafts ownImports
  predecessors isCertain isExpanded importers failIfApplied visits byBlueprint hasEffects isUnique heldBack
  viewWith doubtAboutRoot doubtAbout doubtAboutPath mayTakeEffect isForeign byPlace standIn sections isDeferring slot
  isFolder variants rounds walk included namesakes nextGroup selectors checkedAt unchecked locations mention exceeds
  environmentWith blueprint blueprints fixedAt importFrom discover lineAt stem rank site hooks attach enter failureOf
  children extension follow
`.match(/\w+/g);

const CAPITALS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ';

/** A to Z, and then A1 to Z1 and so on. No property that beanboot reads of a library is named like that. */
const shortNameAt = (at) => CAPITALS[at % CAPITALS.length] + (Math.floor(at / CAPITALS.length) || '');

/** Options for esbuild. */
export const shortNames = {
  mangleProps: new RegExp(`^(${INTERNAL_NAMES.join('|')})$`),
  mangleQuoted: true,
  mangleCache: Object.fromEntries(INTERNAL_NAMES.map((name, at) => [name, shortNameAt(at)])),
};
