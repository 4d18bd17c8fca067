// A user's minifier cannot shorten the names of properties, and these come to a tenth of the smallest application.
// So the published files have short ones in their place. The source is not affected.
//
// List only what beanboot's own objects have, and what no user, library, stored file or generated code names, and
// no `object[key]` is given as text. Add to
// the end and remove nothing: the command reads bundles that earlier versions built, so a short name must stay the same.
export const INTERNAL_NAMES = `
  phase definition faults instances owner plan attempt needs getEnvironment results pending isRegistered consumer
  verdict settings generation decisions gate secrets home relatives promise questions fail safeError position
  overrides expansion requestLink placed graph ownContext flaw filled conditions startup why stopwatch recipe rivals
  waiting layers indexes takeDuties otherTypes outcome checks whole parts provider rulings effects aboutBeans
  addDependent addNode addNodes advise ambient announceOwn answer answerFor answersForTypes applied appliesTo arrange
  asker attach beansFor beansUnder begin blueprint blueprints builds byBlueprint byIdentity byPlace callWith candidate
  candidates chains checkOpen checkedAt children claimed clock closeFrom closeIfEmpty closing configurationOf
  contenders copied correct covers createAmbient createInstances currentStage declarations declare dependents
  describeFailure discard discover doubtAbout doubtAboutPath doubtAboutRoot doubts drafts duties endWithParent
  ensureAttempt enter environmentWith exceeds expandImports extension factoriesRunning failIfApplied failedWith
  failureOf finish first fixedAt follow foreseeable gates getParentAttempt giveUp hasEffects held heldBack hides hooks
  identities ids ifMissing implicit importFrom importers included ingredients inherited interrupt isAwaited isCertain
  isClosing isDeferring isExcluded isExpanded isFolder isForeign isGivenUp isHidden isOptional isReady isSpent
  isUnique isVariable keep lap last learn leaveContext leaveParent lineAt linkTo linked links literal loadEnvironment
  loadLayers loadedFrom loading locate locateAll locations logic lookUp lowerCount marked mayTakeEffect mention misses
  namesakes nested newAttempt nextGroup nodeCount nodeOf nodes notReady noters notesFor observer onParentEnd operands
  operators ordinary otherAnswers outcomesOf ownImports parentAttempt parentGraph parentPlan planned planning pools
  pose postponedEnvironment precedence predecessors preflight preload preloaded preview formatPlan problemsOf
  provide providers rank readers readsRequest reasonsOf refuse registered registry releaseAll remedies repeatable
  replacements reportOf request rounds ruleWithOverrides rulingOf runBelow runFor runStages screening screenings seal
  sealed sections selectors showIn singleton singletons singletonsIn site slot speakUp spellings standIn standIns
  startersOff stem stepName storage successors surroundings takeFindings tell texts tie tied tried unchecked used
  variants viewWith visits waitFor waits walk wantedName whySkipped winner winsFor withAdvice withoutOneBean wrappers
  wrongState givenNames wiringOnDemand isOnDemand linkNow faultsIfUsed contributionsAt otherNames isLazy mask rule make low link
`.match(/\w+/g);

const LETTERS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz$_';

/** A letter for each of the most frequent names, which come first, and then A1, B1 and so on. */
const shortNameAt = (at) => LETTERS[at % LETTERS.length] + (Math.floor(at / LETTERS.length) || '');

/** Options for esbuild. */
export const shortNames = {
  mangleProps: new RegExp(`^(${INTERNAL_NAMES.join('|')})$`),
  mangleQuoted: true,
  mangleCache: Object.fromEntries(INTERNAL_NAMES.map((name, at) => [name, shortNameAt(at)])),
};
