import type { Rules } from '../../railway/rules.ts';

// The comments that teach an operator to correct the file.

export const HEAD = [
  '# This railway was inferred from its timetable, which says nothing of tracks. Correct it where you know better,',
  '# then run "turnback describe" on this folder: it names the line of any mistake.',
  '# What was assumed is listed at the end.',
];

export const RULES: Record<keyof Rules, string> = {
  headway: 'between following trains, where a section gives none of its own',
  opposingHeadway: 'from one train leaving a track to an opposing train entering it',
  platformMargin: 'from one train leaving a platform to the next reaching it',
  leastDwell: 'a late train may cut a longer dwell down to this',
  turnTime: 'to reverse, where a place gives no time of its own',
  emptyingTime: 'to empty a train that ends short, before it is stabled',
  runSupplement: 'the share of a timetabled run that a late train can make up',
  waitBetweenStations: 'whether a plan may hold a train between stations',
  runExtension: 'if not, how much longer than timetabled a run may take',
  earlyAllowance: 'how early a train may leave',
  leadTime: 'for an instruction to reach a driver',
  runExtensionShare: 'a share of the timetabled run that is added to runExtension',
  waitAtPasses: 'whether a plan may hold a train at a place where it does not stop',
  headwayOnExit: 'whether the headway also holds on leaving a track',
  splitTrips: 'whether a trip may be served in several parts',
};

export const VEHICLES = [
  '# A train can take over the trips of any route of its type. Capacity is in passengers.',
  '# Add "acceleration: 40s" and "braking: 30s" to say what a stop adds to the runs after it and before it.',
];

export const PLACES = [
  '# Add any of these lines to a place:',
  '#   turning: true     trains can reverse here; or give the time (turning: 3m), or one side (turning: { from: [ID] })',
  '#   crossover: true   trains can change track here',
  '#   stabling: 2       this many trains can lay over off the platforms; needs turning',
  '#   reserves: 1       this many spare trains wait in the stabling; with several vehicle types, { TYPE: 1 }',
  '# "assumed: true" marks a guess, which every plan that relies on it will name. Delete it once you have checked.',
  '# A platform holds one train. "in" and "out" list the tracks joined to its two ends.',
];

export const SECTIONS = [
  '# Unless it says otherwise, the section between A and B has the id A-B and two tracks: A-B/1 leads to B and A-B/2',
  '# to A. "runTime" is the least that an empty train takes. Add any of these to a section:',
  '#   headway: 2m       its own least time between following trains; headwayBehindStop is for when the one in front stops',
  '#   bothWays: true    its tracks are signalled in both directions',
  '#   tracks: 1         a single line, which holds one train at a time',
  '#   beside: A-C       for a new section: it joins the platforms just as that one does (or give one for each end)',
];
