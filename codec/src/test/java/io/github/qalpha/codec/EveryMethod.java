package io.github.qalpha.codec;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs a test once for each kind of scan, passing the option string. */
@Retention(RetentionPolicy.RUNTIME)
@ParameterizedTest
@ValueSource(strings = {"auto", "pq,k=64,p=16", "rvq,m=6,k=32,p=16", "auto,imi=8"})
@interface EveryMethod {}
