package io.github.qalpha.codec.search;

import io.github.qalpha.codec.segment.StoredCodes;
import java.io.IOException;
import java.util.Arrays;
import org.apache.lucene.index.KnnVectorValues;
import org.apache.lucene.util.hnsw.HasKnnVectorValues;
import org.apache.lucene.util.hnsw.RandomVectorScorer;

/** Gives shortlisted records their documents and their final scores. */
interface SlotScorer {
  int document(int slot);

  float[] score(int[] slots) throws IOException;

  static SlotScorer exact(StoredCodes codes, RandomVectorScorer scorer) {
    return new SlotScorer() {
      @Override
      public int document(int slot) {
        return scorer.ordToDoc(codes.ordinal(slot));
      }

      @Override
      public float[] score(int[] slots) throws IOException {
        int[] ords = new int[slots.length];
        Arrays.setAll(ords, i -> codes.ordinal(slots[i]));
        if (scorer instanceof HasKnnVectorValues stored) {
          // Lets a disk fetch them side by side; costs next to nothing once they are in memory.
          stored.values().prefetch(ords, ords.length);
        }
        float[] scores = new float[ords.length];
        scorer.bulkScore(ords, scores, ords.length);
        return scores;
      }
    };
  }

  static SlotScorer decoded(StoredCodes codes, KnnVectorValues values, Target target, int layers) {
    return new SlotScorer() {
      @Override
      public int document(int slot) {
        return values.ordToDoc(codes.ordinal(slot));
      }

      @Override
      public float[] score(int[] slots) throws IOException {
        float[] scores = new float[slots.length];
        for (int i = 0; i < slots.length; i++) {
          scores[i] = target.decoded().score(codes, codes.decode(slots[i], layers));
        }
        return scores;
      }
    };
  }
}
