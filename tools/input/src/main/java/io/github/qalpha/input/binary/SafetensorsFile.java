package io.github.qalpha.input.binary;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.qalpha.input.source.Candidate;
import io.github.qalpha.input.source.Choice;
import io.github.qalpha.input.source.Limits;
import io.github.qalpha.input.source.Resources;
import io.github.qalpha.input.source.Rows;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.lucene.store.IndexInput;

/** One two-dimensional tensor of a safetensors file: a length, a JSON header, and the data. */
public final class SafetensorsFile {
  private record Tensor(DenseLayout layout, long end) {}

  private SafetensorsFile() {}

  public static Rows open(Path path, Choice choice, Resources resources) throws IOException {
    IndexInput file = Matrix.map(path, resources);
    long length = file.readLong();
    if (length < 0 || length > Limits.CHARACTERS) {
      throw new IOException(
          "its header claims " + length + " bytes, and the limit is " + Limits.CHARACTERS);
    }
    byte[] header = new byte[(int) length];
    file.readBytes(header, 0, header.length);
    long data = file.getFilePointer();
    List<Candidate<Tensor>> matrices = new ArrayList<>();
    for (Map.Entry<String, JsonNode> entry : new ObjectMapper().readTree(header).properties()) {
      JsonNode shape = entry.getValue().path("shape");
      String dtype = entry.getValue().path("dtype").asText();
      Optional<ElementType> type = ElementType.find(each -> each.inSafetensors.equals(dtype));
      if (type.isPresent() && shape.size() == 2) {
        JsonNode offsets = entry.getValue().path("data_offsets");
        long start = data + Math.clamp(offsets.path(0).asLong(), 0, file.length());
        DenseLayout layout =
            new DenseLayout(type.get(), shape.path(0).asLong(), shape.path(1).asLong(), start);
        Tensor tensor =
            new Tensor(layout, data + Math.clamp(offsets.path(1).asLong(), 0, file.length()));
        matrices.add(
            Candidate.ofMatrix(entry.getKey(), layout.rows(), layout.dimensions(), tensor));
      }
    }
    Tensor tensor =
        choice.among(
            matrices,
            "tensor",
            "no tensor is a matrix of F16, BF16, F32, F64, I8 or U8; save one of shape (vectors, dimensions)");
    return tensor.layout().in(file, tensor.end());
  }
}
