package dev.starlane.protocol;

/**
 * The program of the shell sidecar. It needs nothing but {@code sh} and its built-in commands, and
 * takes one argument: a folder that it shares with the runner, who makes all that is in it.
 *
 * <p>The runner writes lines to the FIFO {@link #REQUESTS}. {@code run N} runs the file {@code
 * N.sh} with its output going to the FIFOs {@code N.out} and {@code N.err}, and is answered by a
 * line on the FIFO {@link #REPLIES} that holds the exit code. {@code signal NAME} goes to the
 * running command, its descendants and those that an earlier signal reached. The end of {@link
 * #REPLIES} means that the sidecar died.
 *
 * <p>A script starts its program through {@code $sl_setsid}, which is empty in an image without
 * one, so that a command's {@code kill 0} does not end the sidecar.
 */
public final class SidecarScript {
  public static final String REQUESTS = "requests";
  public static final String REPLIES = "replies";

  // Process 1 ignores a signal that it does not trap, and the pod would wait out its grace period.
  // The names are lower-case and prefixed because assigning to an exported one would reach
  // commands.
  public static final String TEXT =
      """
      trap 'exit 0' TERM
      sl_setsid=$(command -v setsid)
      descendants() {
        for sl_file in /proc/[0-9]*/stat; do
          read -r sl_stat <"$sl_file" || continue
          set -- "$1" "${sl_stat%% *}" ${sl_stat##*) }
          if [ "$4" = "$1" ]; then echo "$2"; descendants "$2"; fi
        done
      }
      until [ -p "$1/requests" ] && [ -p "$1/replies" ]; do sleep 0.05 2>/dev/null; done
      exec 3<>"$1/requests" 4<>"$1/replies"
      while read -r sl_verb sl_word <&3; do
        case $sl_verb in
          run)
            {
              (exec >"$1/$sl_word.out" 2>"$1/$sl_word.err" 3<&- 4>&-; . "$1/$sl_word.sh")
              echo "$?" >&4
            } 2>/dev/null &
            ;;
          signal)
            sl_signalled="$sl_signalled $(descendants "$!" 2>/dev/null)"
            kill -s "$sl_word" $sl_signalled 2>/dev/null
            ;;
        esac
      done
      """;

  private SidecarScript() {}
}
