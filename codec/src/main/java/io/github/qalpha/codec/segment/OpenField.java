package io.github.qalpha.codec.segment;

import io.github.qalpha.codec.raw.RawVectorsReader;
import io.github.qalpha.codec.segment.FieldEntry.Coding;
import java.io.IOException;
import org.apache.lucene.index.ByteVectorValues;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.FloatVectorValues;
import org.apache.lucene.index.KnnVectorValues;
import org.apache.lucene.index.VectorEncoding;
import org.jspecify.annotations.Nullable;

/** A field of an open segment, shared by all threads. */
public record OpenField(FieldInfo info, FieldEntry entry, RawVectorsReader raw, CodesFile file) {

  /** A view of the codes for one thread, or null if there are none. */
  public @Nullable StoredCodes codes() throws IOException {
    Coding coding = entry.coding();
    return coding == null ? null : new StoredCodes(coding, file);
  }

  public FloatVectorValues floats() throws IOException {
    require(VectorEncoding.FLOAT32);
    return entry.keepsRawVectors()
        ? raw.getFloatVectorValues(info.name)
        : new DecodedVectors(this).floats();
  }

  public ByteVectorValues bytes() throws IOException {
    require(VectorEncoding.BYTE);
    return entry.keepsRawVectors()
        ? raw.getByteVectorValues(info.name)
        : new DecodedVectors(this).bytes();
  }

  public KnnVectorValues values() throws IOException {
    return info.getVectorEncoding() == VectorEncoding.BYTE ? bytes() : floats();
  }

  public void require(VectorEncoding encoding) {
    if (info.getVectorEncoding() != encoding) {
      throw new IllegalArgumentException(
          "field \""
              + info.name
              + "\" holds "
              + info.getVectorEncoding()
              + " vectors, not "
              + encoding
              + "; use the matching query or accessor");
    }
  }
}
