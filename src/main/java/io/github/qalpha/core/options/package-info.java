/** The option string, and the choices made for whatever it leaves out. */
@NullMarked
package io.github.qalpha.core.options;

import org.jspecify.annotations.NullMarked;
