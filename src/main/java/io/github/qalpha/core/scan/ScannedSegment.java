package io.github.qalpha.core.scan;

import io.github.qalpha.core.math.StoredBytes;

/**
 * What a scan needs of one segment.
 *
 * @param firstNumber the number among all segments' candidates of its first slot
 * @param prune first atoms whose codes are scanned in each list: the paper's W'c
 */
public record ScannedSegment(
    Cells cells, StoredBytes store, SlotFilter filter, int firstNumber, int prune) {}
