package dev.starlane.runner.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.process.Utf8Paths;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.eclipse.jgit.dircache.DirCache;
import org.eclipse.jgit.dircache.DirCacheBuilder;
import org.eclipse.jgit.dircache.DirCacheEntry;
import org.eclipse.jgit.lib.FileMode;
import org.eclipse.jgit.lib.ObjectChecker;
import org.eclipse.jgit.lib.ObjectReader;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.revwalk.RevCommit;

/** Writes a commit's files. JGit's own checkout cannot spell an accented name without a locale. */
final class WorkingCopy {
  private WorkingCopy() {}

  static void write(Repository repository, RevCommit commit, Path root) throws IOException {
    DirCache index = repository.lockDirCache();
    try (ObjectReader reader = repository.newObjectReader()) {
      DirCacheBuilder builder = index.builder();
      builder.addTree(new byte[0], DirCacheEntry.STAGE_0, reader, commit.getTree());
      builder.finish();
      ObjectChecker names = new ObjectChecker().setSafeForMacOS(true);
      for (int i = 0; i < index.getEntryCount(); i++) {
        DirCacheEntry entry = index.getEntry(i);
        names.checkPath(entry.getPathString());
        write(reader, entry, root);
      }
      index.write();
      if (!index.commit()) {
        throw new IOException("the checkout's index cannot be written");
      }
    } finally {
      index.unlock();
    }
  }

  private static void write(ObjectReader reader, DirCacheEntry entry, Path root)
      throws IOException {
    Path file = Utf8Paths.resolve(root, entry.getPathString());
    WorkFolder.makeRoom(root, file);
    int mode = entry.getRawMode();
    if (FileMode.GITLINK.equals(mode)) {
      Files.createDirectories(file);
    } else if (FileMode.SYMLINK.equals(mode)) {
      String target = new String(reader.open(entry.getObjectId()).getBytes(), UTF_8);
      Path spelled = Utf8Paths.resolve(root, "/" + target);
      Files.createSymbolicLink(
          file, target.startsWith("/") ? spelled : spelled.subpath(0, spelled.getNameCount()));
    } else {
      try (OutputStream out = Files.newOutputStream(file)) {
        reader.open(entry.getObjectId()).copyTo(out);
      }
      if (FileMode.EXECUTABLE_FILE.equals(mode)) {
        WorkFolder.makeExecutable(file);
      }
      entry.setLength(Files.size(file));
    }
  }
}
