"""Rosters of dated pairings, under rules of rest and credit."""
