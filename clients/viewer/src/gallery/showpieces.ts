/** The examples that lead the gallery, in order. */
export const SHOWPIECES = ["shelf", "lamp", "valley", "stair", "tree", "city", "fountain", "name_plate"];

/** Examples open at this frame, since a simulation's first shows next to nothing. A burst is still alive then. */
export const OPENING_FRAME = 40;
